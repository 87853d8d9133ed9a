# The size of the truncation test where its draws are weighted, on enough data sets to pin it down.

size <- rejected("double", 999, 0, 10000)
record("size of the 5% test, 10,000 data sets: double, 999 draws", size, "%", at_most = 6.5)
