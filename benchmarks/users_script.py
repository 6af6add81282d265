"""The peer of `ventres airways`: the script that a user would write, with the same columns."""

import sys

import numpy as np
import pandas as pd

table = pd.read_excel(sys.argv[1], engine="openpyxl")
blank = pd.Series(np.nan, table.index)
diameter, width, height = (
    table.get(f"{name} [m]", blank) for name in ("Diameter", "Width", "Height")
)
airflow, density = table.pop("Airflow [m3/s]"), table.pop("Density [kg/m3]")
area = (np.pi * diameter**2 / 4).fillna(width * height)
perimeter = (np.pi * diameter).fillna(2 * (width + height))
hydraulic = 4 * area / perimeter
viscosity = (17 + 0.045 * table["Dry bulb [degC]"]) * 1e-6
reynolds = density * airflow / area * hydraulic / viscosity
f = table.pop("k factor [kg/m3]") / 0.6
if "Roughness [mm]" in table:
    import fluids.vectorized

    relative = (table["Roughness [mm]"] / 1000 / hydraulic).fillna(0)
    f = f.fillna(pd.Series(fluids.vectorized.friction_factor(reynolds, relative) / 4))
rational = f * table["Length [m]"] * perimeter / (2 * area**3)
rational += table.get("Shock factor", blank).fillna(0) / (2 * area**2)
drop = rational * density * airflow**2
results = {
    "Area [m2]": area,
    "Perimeter [m]": perimeter,
    "Hydraulic radius [m]": hydraulic / 4,
    "Hydraulic diameter [m]": hydraulic,
    "Airflow [m3/s]": airflow,
    "Mass flow [kg/s]": airflow * density,
    "Velocity [m/s]": airflow / area,
    "Density [kg/m3]": density,
    "Viscosity [Pa s]": viscosity,
    "Reynolds number": reynolds,
    "Regime": np.where(reynolds > 4000, "turbulent", "laminar"),
    "Chezy-Darcy f": f,
    "Darcy-Weisbach lambda": 4 * f,
    "k factor [kg/m3]": 0.6 * f,
    "Rational resistance [m-4]": rational,
    "Resistance [Ns2/m8]": 1.2 * rational,
    "Actual resistance [Ns2/m8]": density * rational,
    "Pressure drop [Pa]": drop,
    "Frictional work [J/kg]": drop / density,
    "Air power [kW]": drop * airflow / 1000,
    "End pressure [kPa]": np.nan,
    "Notes": None,
}
table.assign(**results).to_excel(sys.argv[2], index=False, engine="openpyxl")
