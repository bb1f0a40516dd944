version: 1
name: north-vietnam
licence: 'Road data © OpenStreetMap contributors, under the Open Database License 1.0 (ODbL): https://www.openstreetmap.org/copyright'
has_paths: false
provenance:
  inputs:
    sites:
      file: north-vietnam-sites.csv
      sha256: 3a1c3391f7925df97c3c68bfa9507eac75e104651f77f2efce9b877dc7f32200
    roads:
    - file: north-vietnam-highways.geojson
      sha256: aa3885ecc10febb726b8d161baab6fd38a186529c98fa36bf97ad5d18cb6628c
  settings:
    speed_kmh: 40.0
    max_snap_m: 5000.0
    margin_m: 50000.0
    bridge_gaps_m: 500.0
  counts:
    crossings_joined: 507
    gaps_bridged: 2582
    ways_used: 7501
    ways_closed_to_the_truck: 0
    ways_beyond_the_margin: 685
    ways_clipped: 0
    turn_restrictions_applied: 0
    turn_restrictions_ignored: 0
    barriers: 0
    junctions: 9314
    edges: 11872
  profile:
    version: 1
    vehicle:
      weight_t: 40.0
      axle_load_t: 10.0
      height_m: 4.2
      width_m: 2.5
      length_m: 16.5
    roads:
      through:
      - motorway
      - motorway_link
      - trunk
      - trunk_link
      - primary
      - primary_link
      - secondary
      - secondary_link
      - tertiary
      - tertiary_link
      - unclassified
      - residential
      - road
      site_only:
      - service
      - living_street
      - track
    access:
      keys:
      - hgv
      - motor_vehicle
      - vehicle
      - access
      through:
      - 'yes'
      - designated
      - permissive
      - official
      - unknown
      site_only:
      - private
      - destination
      - delivery
      - customers
      - permit
      - discouraged
    open_barriers:
    - gate
    - lift_gate
    - swing_gate
    - sliding_gate
    - toll_booth
    - border_control
    - checkpoint
    - cattle_grid
    - entrance
    - height_restrictor
    - arch
    - sally_port
    - kerb
    - 'no'
    implied_oneway:
      highway:
      - motorway
      junction:
      - roundabout
      - circular
    ferries: false
    turn_restrictions: true
    snapping:
      avoid:
      - motorway
      - motorway_link
      near_m: 500.0
quality:
  warnings:
  - '7 of the sites are more than 1,000 m from a road, and joined to it in a straight line: W04 (1,091
    m), W13 (1,892 m), W14 (1,518 m), W17 (1,312 m), W19 (2,247 m), W25 (1,355 m), W40 (1,280 m)'
  snap_m:
    min: 34.7
    median: 619.8
    p90: 1204.3
    max: 2247.3
  road_over_geodesic:
    min: 1.047
    median: 1.28
    p90: 1.599
    max: 4.972
  outlier_count: 26
  outliers:
  - from: W14
    to: D3
    distance_m: 4792
    road_over_geodesic: 4.97
  - from: D3
    to: W14
    distance_m: 4792
    road_over_geodesic: 4.97
  - from: P8
    to: W07
    distance_m: 26273
    road_over_geodesic: 4.55
  - from: W07
    to: P8
    distance_m: 26273
    road_over_geodesic: 4.55
  - from: W25
    to: D5
    distance_m: 10444
    road_over_geodesic: 4.33
  - from: D5
    to: W25
    distance_m: 10444
    road_over_geodesic: 4.33
  - from: W20
    to: W21
    distance_m: 34152
    road_over_geodesic: 3.5
  - from: W21
    to: W20
    distance_m: 34152
    road_over_geodesic: 3.5
  - from: W31
    to: W32
    distance_m: 9779
    road_over_geodesic: 3.26
  - from: W32
    to: W31
    distance_m: 9779
    road_over_geodesic: 3.26
  pairs_shorter_through_a_third_site: 0
  snap_m_by_site:
    P1: 308.9
    P2: 320.7
    P3: 491.0
    P4: 432.1
    P5: 440.4
    P6: 787.7
    P7: 745.0
    P8: 818.5
    W01: 782.0
    W02: 915.2
    W03: 661.3
    W04: 1091.1
    W05: 548.3
    W06: 614.2
    W07: 557.5
    W08: 600.6
    W09: 431.3
    W10: 935.7
    W11: 826.8
    W12: 569.7
    W13: 1891.6
    W14: 1517.8
    W15: 589.7
    W16: 672.3
    W17: 1311.8
    W18: 249.2
    W19: 2247.3
    W20: 76.0
    W21: 752.1
    W22: 565.4
    W23: 458.7
    W24: 177.7
    W25: 1354.9
    W26: 668.5
    W27: 34.7
    W28: 745.2
    W29: 912.8
    W30: 706.3
    W31: 630.5
    W32: 483.9
    W33: 618.7
    W34: 588.0
    W35: 957.3
    W36: 639.3
    W37: 91.1
    W38: 618.0
    W39: 645.2
    W40: 1279.7
    D1: 474.6
    D2: 416.3
    D3: 742.0
    D4: 538.8
    D5: 630.7
    D6: 619.8
    D7: 182.4
