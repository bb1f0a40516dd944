"""Makes a benchmark set on a region of your own, checks it, and draws one of its instances.

    python own_region.py

It writes the folder `own-region`. The sites and the roads are made up, near Rotterdam, so that no
download is needed. For a real region, give `build_region` your sites.csv and an .osm.pbf extract.
"""

import subprocess
import sys
from pathlib import Path

import geopandas
from shapely import LineString

import ttcrp

SITES = """\
id,kind,name,lat,lon
P1,port,Sea terminal,51.95,4.15
P2,port,River terminal,51.90,4.40
D1,depot,West yard,51.85,4.30
D2,depot,East yard,51.95,4.70
W1,warehouse,Flower auction,52.00,4.25
W2,warehouse,Brewery,52.10,4.55
W3,warehouse,Dairy,52.00,4.75
W4,warehouse,Timber yard,51.80,4.65
"""
RECIPE = """\
region: region       # the folder beside this file
sizes: [10, 30]      # requests in an instance
replicas: 2          # instances of each size
horizon_h: 24
window_h: 3
plant_witness: true  # each instance comes with a plan that proves that all of it can be served
"""


def command(*arguments):
    """Runs `ttcrp` as you would in a shell."""
    subprocess.run([sys.executable, "-m", "ttcrp", *arguments], check=True)


folder = Path("own-region")
folder.mkdir(exist_ok=True)
(folder / "sites.csv").write_text(SITES)
(folder / "recipe.yaml").write_text(RECIPE)

# A grid of roads. Lines are joined where they cross.
roads = [LineString([(4.15, lat), (4.75, lat)]) for lat in (51.80, 51.90, 51.95, 52.00)]
roads += [LineString([(lon, 51.80), (lon, 52.10)]) for lon in (4.30, 4.55, 4.75)]
geopandas.GeoSeries(roads, crs="EPSG:4326").to_file(folder / "roads.geojson")

region = ttcrp.build_region(
    folder / "sites.csv", folder / "roads.geojson", name="delta", speed_kmh=55
)
ttcrp.write_region(region, folder / "region")

# The set's manifest lets anyone who has the region make the same bytes again.
command("generate", "--recipe", folder / "recipe.yaml", "-o", folder / "set")
command("sets", "check", folder / "set", "--regenerate", "--region", folder / "region")

instance = ttcrp.read_instance(folder / "set" / "N-30-0.json")
witness = ttcrp.read_solution(folder / "set" / "witnesses" / "N-30-0.json", instance)
verdict = ttcrp.write_report(instance, witness, folder / "N-30-0.html", region=region)
print(f"Valid: {verdict.valid}. Open {folder / 'N-30-0.html'} to see the plan on its roads.")
