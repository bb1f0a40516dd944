# Where a container truck may drive. In your own profile, a key that is left out keeps this value.
version: 1

vehicle:  # A road or barrier with a lower limit is closed.
  weight_t: 40
  unladen_weight_t: 15
  axle_load_t: 10
  bogie_weight_t: 24  # on the trailer's three axles
  height_m: 4.2
  width_m: 2.5
  length_m: 16.5
  axles: 5

at: null  # When it drives, such as "Mo 10:00"; or use --at. With none, a ban at any time counts.

roads:  # Values of the highway tag. Other classes are closed.
  through: [motorway, motorway_link, trunk, trunk_link, primary, primary_link, secondary,
            secondary_link, tertiary, tertiary_link, unclassified, residential, road]
  site_only: [service, living_street, track]  # to reach a site, never to cut through
  if_admitted: [pedestrian, busway]  # site-only where a tag such as hgv=delivery admits it

rough:  # Roads that serve only for the last stretch to a site that lies on them.
  classes: [track]
  unless: {tracktype: [grade1], surface: [asphalt, concrete, paved]}
  last_m: 500

access:
  keys: [hgv_articulated, hgv, motor_vehicle, vehicle, access]  # The first that a road has decides.
  # The next three count if hgv is among the keys.
  admitting: [motorcar]  # These lift a plain ban under the keys that follow hgv.
  lighter: [goods, motorcar]  # A ban on these binds it too, unless the road has an hgv tag.
  towed: ["hgv:trailer", trailer]  # A ban on these always binds it.
  through: ["yes", designated, permissive, official, unknown]
  site_only: [private, destination, delivery, local, customers, permit, discouraged]
  # Other values close it.

closed_by:  # Tags that close a road, whatever its access tags say.
  smoothness: [horrible, very_horrible, impassable]
  surface: [mud, impassable]
  impassable: ["yes"]
  status: [impassable]
  4wd_only: ["yes"]
  construction: ["yes"]  # A class here, on a road of an open class, is left from when it was built.
  proposed: ["yes"]
  disused: ["yes"]
  abandoned: ["yes"]
  service: [emergency_access]

# Barriers that let a truck pass unless their access tags say otherwise. Other barriers stop it.
open_barriers: [gate, lift_gate, swing_gate, sliding_gate, bump_gate, toll_booth, border_control,
                checkpoint, cattle_grid, entrance, height_restrictor, arch, sally_port, kerb, "no"]

implied_oneway:  # one-way unless the oneway tag says otherwise
  highway: [motorway]
  junction: [roundabout, circular]

ferries: false
turn_restrictions: true

snapping:
  avoid: [motorway, motorway_link]  # as with bridges, only if no ordinary road is near
  near_m: 500  # how much farther a better road may be than the nearest one

speeds:  # For --speed road: assumptions, for empty roads. A road's speed is the lowest of four.
  class_kmh: {motorway: 90, trunk: 75, primary: 60, secondary: 50, tertiary: 45, unclassified: 40,
              motorway_link: 60, trunk_link: 50, primary_link: 45, secondary_link: 40,
              tertiary_link: 35, road: 40, residential: 35, service: 20, living_street: 15,
              track: 10, pedestrian: 10, ferry: 10}
  share_of_limit: 1.0  # of the lower of maxspeed and maxspeed:hgv
  surface_kmh: {sett: 30, cobblestone: 30, unhewn_cobblestone: 20, compacted: 40, fine_gravel: 35,
                gravel: 30, pebblestone: 25, unpaved: 25, ground: 20, dirt: 20, earth: 20,
                grass: 15, sand: 10}
  most_kmh: 90  # the truck's own limit
  other_kmh: 20  # on other classes, across bridged gaps, and from a site to its road
  turn_s: 3  # to turn between main roads (tertiary and up), or to join or leave one
  junction_s: 1  # at each junction of side streets, whether the truck turns or not
  signal_s: 3
