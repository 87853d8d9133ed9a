# What a result says must not change as it passes through the usual data-frame verbs.

verbs <- list(
  rows = function(x) x[seq_len(nrow(x)), ], reversed = function(x) x[rev(seq_len(nrow(x))), ],
  subset = function(x) subset(x, rep(TRUE, nrow(x))), cbind = function(x) cbind(x, extra = 1),
  transform = function(x) transform(x, extra = 1), within = function(x) within(x, extra <- 1),
  plain = as.data.frame, rbind = function(x) rbind(x[1, ], x[-1, ]),
  saved = function(x) unserialize(serialize(x, NULL))
)
if (requireNamespace("dplyr", quietly = TRUE)) {
  verbs <- c(verbs, list(
    filter = function(x) dplyr::filter(x, TRUE), mutate = function(x) dplyr::mutate(x, extra = 1),
    select = function(x) dplyr::select(x, dplyr::everything()), tibble = dplyr::as_tibble,
    bind_rows = function(x) dplyr::bind_rows(x[1, ], x[-1, ])
  ))
}
old <- readRDS(test_path("fixtures", "0.1.0.rds"))
first <- function(p) p[1]
printed <- function(x) capture.output(print(x))

test_that("no result keeps a fact outside its columns, but for the record of a plot", {
  skip_on_cran()
  for (x in Filter(is.data.frame, example_objects())) {
    kept <- setdiff(names(attributes(x)), c("runs", "pairing", "lattice"))
    expect_setequal(kept, c("names", "row.names", "class"))
    for (verb in verbs[names(verbs) != "reversed"]) {
      expect_equal(as.list(verb(x))[names(x)], as.list(x)[names(x)], ignore_attr = "dimnames")
    }
  }
})

test_that("draws keep their standard errors through every verb, saved ones too", {
  skip_on_cran()
  set.seed(1)
  graph <- band_graph(7, 2)
  source <- sample_matchings(graph, 100)
  resampled <- resample_matchings(source, 5000)
  se <- matching_mean(source, first)$se
  expect_equal(matching_mean(resampled, first)$se, se, tolerance = 0.05)
  tables <- c(
    list(resampled, enumerate_matchings(graph), sample_matchings(graph, 10, "perron")),
    old[c("draws", "listed", "resampled")]
  )
  for (draws in tables) {
    expected <- expect_silent(matching_mean(draws, first))
    for (verb in verbs) expect_equal(expect_silent(matching_mean(verb(draws), first)), expected)
  }
  expect_identical(matching_mean(old$listed, first)$se, 0)
  source_ess <- attr(old$resampled, "source_ess")
  expect_equal(
    matching_mean(old$resampled, first)$se,
    sd(old$resampled$matching[, 1]) * sqrt(1 / 5 + 1 / source_ess)
  )
})

test_that("bound draws keep the error of each source", {
  skip_on_cran()
  set.seed(2)
  graph <- band_graph(7, 2)
  truth <- matching_mean(enumerate_matchings(graph), first)$estimate
  misses <- replicate(200, {
    source <- sample_matchings(graph, 40)
    bound <- rbind(
      sample_matchings(graph, 100), resample_matchings(source, 200), resample_matchings(source, 200)
    )
    with(matching_mean(bound, first), (estimate - truth) / se)
  })
  expect_equal(sd(misses), 1, tolerance = 0.15)
  expect_warned(matching_mean(resample_matchings(sample_matchings(graph, 3), 99), first), "3 draws")
})

test_that("only a whole enumeration has no error", {
  set.seed(3)
  for (listed in list(enumerate_matchings(band_graph(7, 2)), old$listed)) {
    again <- listed[sample(nrow(listed), replace = TRUE), ]
    row.names(again) <- NULL
    expect_equal(matching_mean(again, first)$se, sd(again$matching[, 1]) / sqrt(nrow(again)))
    expect_gt(matching_mean(listed[-1, ], first)$se, 0)
    expect_identical(resample_matchings(listed, 1)$source_ess, Inf)
  }
})

test_that("binding or resampling draws hides no warning", {
  set.seed(4)
  graph <- band_graph(300, 3, 2)
  poor <- sample_matchings(graph, 300, "uniform")
  for (good in lapply(c("perron", "exact"), sample_matchings, graph = graph, draws = 600)) {
    expect_warned(matching_mean(rbind(good, poor), first), "effective sample size")
    expect_match(summary(rbind(good, poor))[["reliable"]], "^no")
  }
  expect_match(printed(rbind(good, poor))[1], "exact, uniform, weighted")
  flagged <- quietly(list(resample_matchings(poor), sample_matchings(1 - diag(3), 30, "switch")))
  for (draws in flagged) {
    for (verb in verbs) expect_warned(matching_mean(verb(draws), first), "with a warning")
  }
})

test_that("each bound count keeps its own level and plot", {
  set.seed(5)
  graph <- band_graph(20, 2)
  counts <- list(
    count_matchings(graph, "perron", 500, level = 0.8), old$estimate, count_matchings(graph),
    count_matchings(graph, "uniform", 900, level = 0.99)
  )
  bound <- do.call(rbind, counts)
  expect_identical(bound$level, c(0.8, 0.95, 0.95, 0.99))
  for (k in 1:4) expect_identical(printed(bound[k, ]), printed(counts[[k]]))
  picture <- function(x) lapply(expect_draws_something(plot(x)), function(call) call[[2]][-1])
  for (k in c(1, 2, 4)) {
    expect_identical(picture(subset(bound, seq_len(4) == k)), picture(counts[[k]]))
  }
  expect_input_error(plot(bound[3, ]), "exact")
  expect_input_error(plot(rbind.data.frame(counts[[1]], counts[[4]])[2, ]), "lost the record")
  # As 0.1.0 bound them: an 80% interval under the first row's level.
  misbound <- structure(counts[[1]][names(old$estimate)], level = 0.95)
  expect_match(printed(misbound), "(interval", fixed = TRUE)
})

test_that("saved results bind with new ones", {
  new <- example_objects()
  for (name in c("exact", "draws", "listed", "resampled", "edges", "genfun")) {
    bound <- rbind(old[[name]], new[[name]])
    expect_identical(lapply(bound, class), lapply(new[[name]], class))
    expect_equal(nrow(bound), 2 * nrow(new[[name]]))
  }
  skip_if_not_installed("dplyr")
  expect_warned(matching_mean(dplyr::bind_rows(new$draws, old$resampled), first), "rbind")
})

test_that("a generating function stays what it is", {
  at_one <- band_genfun(2, 2, FALSE)
  expect_output(print(subset(at_one, z >= 0)), "^G\\(z\\) = ")
  for (verb in verbs) {
    expect_input_error(genfun_moments(verb(band_genfun(0, 1, FALSE))), "y = 1")
    expect_equal(genfun_moments(verb(old$genfun)), old$genfun_moments)
  }
  expect_output(print(rbind(at_one, band_genfun(1, 1))), "coefficient")
})

test_that("flagged edge probabilities say so in every row", {
  set.seed(6)
  poor <- quietly(edge_probabilities(band_graph(300, 3, 2), "uniform", 200))
  bound <- rbind(edge_probabilities(diag(2)), poor)
  expect_identical(bound$reliable, seq_len(nrow(bound)) <= 2)
})

test_that("printed draws show labels, each row its own graph's", {
  ring <- sample_matchings(edge_graph(c("ann", "bo", "cy"), c("bo", "cy", "ann")), 2)
  expect_identical(ring$matching, rbind(1:3, 1:3))
  for (draws in list(ring, subset(ring, TRUE), resample_matchings(ring[rep(1, 30), ], 1))) {
    expect_match(printed(draws)[3], "ann -> bo, bo -> cy, cy -> ann$")
  }
  odd <- enumerate_matchings(`rownames<-`(diag(3)[3:1, ], c("a\tb", "", "\xeb")))
  lines <- printed(rbind(ring[1, ], odd, sample_matchings(diag(3))))
  expect_match(lines[4], "a\\tb -> 3,  -> 2, ", fixed = TRUE)
  expect_match(lines[5], " 1 2 3$")
  long <- sample_matchings(`colnames<-`(diag(500), paste0("place", 1:500)), 2000)
  expect_lte(max(nchar(printed(long))), getOption("width"))
  expect_lt(length(serialize(long, NULL)), 1.1 * 4 * 500 * 2000)
})

test_that("a summary never calls an infinite error reliable", {
  set.seed(20)
  drawn <- sample_matchings(band_graph(9, 2), 5)
  drawn$log_weight_se <- Inf
  expect_match(summary(drawn)[["reliable"]], "not the count")
  for (method in c("perron", "uniform", "rejection", "lookahead", "anneal")) {
    found <- quietly(count_matchings(band_graph(12, 3, 2), method, draws = 1))
    shown <- summary(found)
    expect_false(found$reliable && any(grepl("Inf", shown[grep("error", names(shown))])))
  }
})
