"""Plans a week of orders from pandas frames, and writes a sheet for each driver.

    python week_of_orders.py

It writes `week/plan.xlsx`. The orders are made up, among the sites of the bundled North Vietnam
region. `ttcrp.read_orders("orders.xlsx")` reads the same tables from a workbook.
"""

from io import StringIO

import pandas as pd

import ttcrp

# An import with empty_to, or an export with empty_from, has two legs. The booking reaches the
# drivers' sheets, and the price does not.
TABLES = {
    "requests": """\
id,kind,quantity,pickup,delivery,date,time,cut_off,weight_t,empty_from,empty_to,drop,booking,price
A,import,2x40HC,Tân Vũ,KCN Yên Bình,2027-03-15,08:00,,24,,D1,,BK-101,520
B,export,1x40HC,KCN Khai Quang,Lạch Huyện,2027-03-16,morning,2027-03-17 12:00,18,D4,,,BK-102,290
C,import,2x20DC,Đình Vũ,Riverside Mill,2027-03-17,13:00-16:00,,12,,,,BK-103,210
D,import,1x40DC,Cái Lân,KCN Khánh Phú,2027-03-18,10:00,,26,,any,yes,BK-104,310
E,export,1x20DC,Riverside Mill,Tân Vũ,2027-03-19,,2027-03-20 09:00,21,D2,,,BK-105,130
""",
    "trucks": "id,start_site,driver\nT1,D1,Driver 1\nT2,D1,Driver 2\nT3,D4,Driver 3\n",
    "trailers": "id,depot\nM1,D1\nM2,D1\nM3,D1\nM4,D4\n",
    "sites": 'name,lat,lon,open\nRiverside Mill,20.93,106.33,"Mo-Sa 07:00-11:30, 13:00-17:00"\n',
}
frames = {name: pd.read_csv(StringIO(text)) for name, text in TABLES.items()}

# Whatever the reader assumes, such as Vietnam's limits on driving, or leaves out is a warning.
instance = ttcrp.read_orders(frames, name="week 11", payload_kg=30_000)
result = ttcrp.solve(instance, iterations=2000)
verdict = ttcrp.write_plan(instance, result.solution, "week/plan.xlsx", language="en")

print(f"Valid: {verdict.valid}. {verdict.unserved} unserved of {len(instance.requests)} requests.")
for duty in verdict.duties:
    print(f"Truck {duty.truck} is out for {duty.duty_s / 3600:.0f} h.")
print("Open week/plan.xlsx for the drivers' sheets, with their breaks and rests.")
