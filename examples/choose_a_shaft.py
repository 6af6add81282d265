"""How wide should the new downcast shaft be? The mine and the prices are made up."""

from ventres import Q_, Air, Shaft
from ventres.planning import Costs, least_cost

duty = "280 m3/s"
air = Air(pressure="92 kPa", temperature="12 degC", relative_humidity="60 %")
wall = {"lining": "concrete shaft, rope guides and pipes", "fittings": "entry; sharp bend"}

# First, a feel for it: what do the usual sizes lose?
diameters = Q_([5, 6, 7, 8], "m")
flow = Shaft(diameter=diameters, depth="900 m", **wall).flow(duty, air)
for size, speed, drop in zip(diameters, flow.velocity, flow.pressure_drop, strict=True):
    print(f"{size:~}: {speed:5.1f~C}, {drop:5.0f~}")

# Then the money. The hoisting people want no more than 10 m/s past the cages.
costs = Costs(
    excavation_per_m3=650,
    tariff_per_kwh=0.11,
    fan_efficiency="75 %",
    life="20 years",
    discount_rate="8 %",
)
shaft = Shaft(diameter="6 m", depth="900 m", **wall)
for limit in (None, "10 m/s"):
    best = least_cost(shaft, duty, air, costs=costs, max_velocity=limit)
    size = best.flow.airway.section.diameter
    print(f"Velocity limit {limit}: {size:.2f~}, costing {best.total_cost:,.0f} in all")

print(best.curve().iloc[::4].round(1).to_string(index=False))
