"""The discoveries that the paper reports, in thousands, at beta = 0.1 and q = 0.5."""

# Table 2: by df, then through sigma = 0.1, 0.2, 0.3 and, within each, k = 0, 1, 2.
_TABLE_2 = {
    3: (156.2, 147.5, 146.0, 101.1, 90.8, 89.9, 51.1, 51.2, 49.6),
    5: (150.1, 146.6, 145.0, 92.7, 90.4, 89.3, 48.2, 50.8, 50.4),
    7: (148.3, 146.2, 144.7, 90.0, 89.6, 88.7, 48.0, 49.9, 49.8),
}
# Table 3: by the numbers of replicates and of proposal replicates, through sigma = 0.2 to 1.
_TABLE_3 = {
    (5, 1): (109.1, 38.3, 4.1, 0.0, 0.0),
    (5, 2): (127.5, 64.4, 24.8, 6.9, 0.1),
    (5, 3): (129.5, 68.2, 30.4, 11.4, 3.1),
    (5, 4): (118.6, 55.8, 22.4, 6.9, 1.5),
    (3, 1): (102.0, 32.7, 1.0, 0.0, 0.0),
    (3, 2): (106.1, 41.8, 11.7, 0.8, 0.1),
}

TARGETS = (0.1, 0.5)
REPLICATES_DF = 10
NOISE = {
    (df, (0.1, 0.2, 0.3)[place // 3], place % 3): round(1000 * count)
    for df, counts in _TABLE_2.items()
    for place, count in enumerate(counts)
}
REPLICATES = {
    (*split, sigma): round(1000 * count)
    for split, counts in _TABLE_3.items()
    for sigma, count in zip((0.2, 0.4, 0.6, 0.8, 1.0), counts, strict=True)
}
