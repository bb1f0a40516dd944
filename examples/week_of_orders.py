"""Plans a week of orders under limits on driving, and writes a sheet for each driver.

    python week_of_orders.py

It writes the folder `week`. The orders are made up, among the sites of the bundled North Vietnam
region. `ttcrp plan week/orders -o week` does the same from the command line.
"""

from pathlib import Path

import ttcrp

# An import with empty_to, or an export with empty_from, has two legs. The booking is a label.
TABLES = {
    "requests": """\
id,kind,quantity,pickup,delivery,date,time,cut_off,weight_t,empty_from,empty_to,drop,booking
A,import,2x40HC,Tân Vũ,KCN Yên Bình,2027-03-15,08:00,,24,,D1,,BK-101
B,export,1x40HC,KCN Khai Quang,Lạch Huyện,2027-03-16,morning,2027-03-17 12:00,18,D4,,,BK-102
C,import,2x20DC,Đình Vũ,Riverside Mill,2027-03-17,13:00-16:00,,12,,,,BK-103
D,import,1x40DC,Cái Lân,KCN Khánh Phú,2027-03-18,10:00,,26,,any,yes,BK-104
E,export,1x20DC,Riverside Mill,Tân Vũ,2027-03-19,,2027-03-20 09:00,21,D2,,,BK-105
""",
    "trucks": "id,start_site,driver\nT1,D1,Driver 1\nT2,D1,Driver 2\nT3,D4,Driver 3\n",
    "trailers": "id,depot\nM1,D1\nM2,D1\nM3,D1\nM4,D4\n",
    "sites": 'name,lat,lon,open\nRiverside Mill,20.93,106.33,"Mo-Sa 07:00-11:30, 13:00-17:00"\n',
    "settings": "setting,value\ndriving_limits,vietnam\npayload_t,30\n",
}

folder = Path("week")
(folder / "orders").mkdir(parents=True, exist_ok=True)
for name, text in TABLES.items():
    (folder / "orders" / f"{name}.csv").write_text(text, encoding="utf-8")

# Whatever the reader assumes or leaves unused comes as a warning.
instance = ttcrp.read_orders(folder / "orders", name="week 11")
result = ttcrp.solve(instance, iterations=2000)
verdict = ttcrp.write_plan(instance, result.solution, folder / "plan.xlsx", language="en")

print(f"Valid: {verdict.valid}. {verdict.unserved} unserved of {len(instance.requests)} requests.")
for duty in verdict.duties:
    print(f"Truck {duty.truck} is out for {duty.duty_s / 3600:.0f} h.")
print(f"Open {folder / 'plan.xlsx'} for the drivers' sheets, with their breaks and rests.")
