"""More air for the stopes: line the old shaft, or bore a raise? The mine is made up."""

from ventres import Q_, Airway, Branch, Drift, Fan, Network, Rectangle, Shaft


def drift(length):
    return Drift(Rectangle(width="4.5 m", height="4 m"), length, lining="unlined, typical")


fan = Fan(airflow=Q_([80, 120, 160, 200], "m3/s"), pressure=Q_([2.6, 2.4, 1.8, 0.7], "kPa"))
old = Shaft(diameter="4 m", depth="600 m", lining="timber shaft")
today = Network(
    [
        Branch("Old shaft", "Surface", "A", old),
        Branch("Haulage", "A", "B", drift("900 m")),
        Branch("Stopes", "B", "C", Airway(resistance="0.03 Ns2/m8")),
        Branch("Workshop", "A", "C", drift("200 m"), fixed_airflow="15 m3/s"),
        Branch("Return", "C", "Surface", drift("1200 m"), fan=fan),
    ]
)

lined = Shaft(diameter="3.8 m", depth="600 m", lining="smooth concrete")
bored = Shaft(diameter="3.1 m", depth="600 m", lining="raise-bored", fittings="entry")
plans = {
    "Do nothing": today,
    "Line the shaft": today.with_changed("Old shaft", airway=lined),
    "Bore a raise": today.with_added(Branch("Raise", "Surface", "B", bored)),
}
solutions = {plan: network.solve() for plan, network in plans.items()}
for plan, solution in solutions.items():
    stopes, power = solution.airflow("Stopes").m_as("m3/s"), solution.fans["Air power [kW]"].sum()
    print(f"{plan:<15} {stopes:4.0f} m3/s in the stopes, for {power:.0f} kW of air power")

print("\nWhat the raise does to the rest of the mine:")
print(solutions["Do nothing"].compare(solutions["Bore a raise"]).round(1).to_string(index=False))
