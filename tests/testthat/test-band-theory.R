thetas <- function(n, s, t) {
  matchings <- all_matchings(band_matrix(n, s, t))
  rowSums(matchings == col(matchings) - s)
}

spread <- function(x) mean((x - mean(x))^2)

# The coefficients of z^0, ..., z^n at one y.
series <- function(genfun, n, y = 1) {
  side <- function(part) {
    terms <- genfun[genfun$part == part, ]
    tapply(as.numeric(terms$coefficient) * y^terms$y, factor(terms$z, 0:n), sum, default = 0)
  }
  c(stats::filter(side("numerator"), -side("denominator")[-1], "recursive"))
}

test_that("states, moves and the Perron vector fit together", {
  states <- band_states(2, 2)
  expect_identical(states$state, c("0,0", "1,0", "1,1", "2,0", "2,1", "2,2"))
  expect_identical(states$forced, rep(c(FALSE, TRUE), each = 3))
  moves <- band_transitions(2, 2)
  expect_equal(moves$probability[1:3], c(0.428531, 0.321345, 0.250124), tolerance = 1e-5)
  for (band in list(c(3, 2), c(1, 4), c(11, 1), c(0, 2), c(2, 0))) {
    states <- band_states(band[1], band[2])
    moves <- band_transitions(band[1], band[2])
    kernel <- matrix(0, nrow(states), nrow(states))
    kernel[cbind(
      match(moves$from, states$state), match(moves$to, states$state)
    )] <- moves$probability
    expect_equal(nrow(states), choose(sum(band), band[1]))
    expect_equal(
      c((kernel > 0) %*% states$perron), band_asymptotics(band[1], band[2])$lambda * states$perron
    )
    expect_equal(c(states$stationary %*% kernel), states$stationary)
  }
})

test_that("paths are the paper's sequences, and the exact kernel makes each equally likely", {
  skip_on_cran()
  expect_identical(
    band_path(band_graph(5, 2), c(2, 3, 1, 5, 4))$state, c("0,0", "1,0", "2,0", "0,0", "1,0")
  )
  expect_identical(
    band_path(band_matrix(5, 2, 2), c(3, 1, 2, 4, 5))$state, c("0,0", "1,1", "1,0", "0,0", "0,0")
  )
  for (band in list(c(5, 2, 3), c(4, 5, 1), c(3, 0, 2), c(3, 1, 0), c(2, 1, 4))) {
    graph <- band_graph(band[1], band[2], band[3])
    kernels <- lapply(band[1]:1, band_transitions, s = band[2], t = band[3])
    matchings <- all_matchings(as.matrix(graph))
    for (p in asplit(matchings, 1)) {
      path <- band_path(graph, c(p))
      expect_identical(band_matching(graph, path$choice), c(p))
      expect_identical(path$forced, c(p) == path$step - band[2])
      chances <- Map(
        function(k, from, j) k$probability[k$from == from & k$choice == j], kernels, path$state,
        path$choice
      )
      expect_equal(prod(unlist(chances)), 1 / nrow(matchings))
    }
  }
  expect_input_error(band_path(band_graph(3, 1), 3:1), "row 1 cannot take column 3")
  expect_input_error(band_matching(band_graph(3, 1), c(2, 2, 1)), "row 2")
  expect_input_error(band_path(1 - diag(3), c(2, 3, 1)), "must be a band")
  expect_input_error(band_path(band_graph(2, 1), rbind(1:2, 1:2)), "one vector")
})

test_that("the paper's tables come out to the digits printed", {
  s <- c(2:7, 3)
  t <- c(rep(1, 6), 2)
  rates <- round(band_asymptotics(s, t), 5)
  expect_equal(rates$theta_mean, c(9939, 4102, 1832, 857, 412, 201, 9077) / 1e5)
  expect_equal(rates$theta_var, c(5950, 3138, 1580, 788, 393, 196, 6061) / 1e5)
  expect_equal(rates$log_rho_mean, c(1488, 846, 448, 230, 117, 59, 4041) / 1e5)
  expect_equal(rates$log_rho_var, c(2859, 1508, 759, 379, 189, 94, 7315) / 1e5)
  expect_identical(band_sample_size(100, s, t)$kl_draws, c(25, 8, 4, 3, 2, 2, 851))
  expect_identical(band_sample_size(200, s, t)$kl_draws, c(215, 31, 9, 4, 3, 2, 148372))
  # The first is 607,766,194.29, which the paper alone rounds down.
  expect_identical(band_sample_size(1000, 2:7, 1)$kl_draws, c(607766195, 228228, 1382, 71, 13, 5))
  crossings <- switch_crossover(s, t)
  expect_identical(crossings$n4, c(1035, 2049, 4332, 9319, 20115, 43358, 308))
  expect_identical(crossings$n7, c(2592, 5018, 10415, 22071, 47056, 100399, 804))
  expect_identical(crossings$n7_log[1], 2737)
})

test_that("rates and moments have their reference values", {
  rates <- band_asymptotics(c(2, 8), c(3, 8))
  expect_equal(rates$lambda, c(2.607713821274, 6.730156192899), tolerance = 1e-12)
  expect_equal(rates$theta_var, c(0.1220776987, 0.0471764807), tolerance = 1e-9)
  expect_equal(rates$log_rho_mean, c(0.1144174028, 0.1668332638), tolerance = 1e-9)
  expect_equal(rates$variance_rate, c(0.219937, 0.236524), tolerance = 1e-5)
  expect_equal(
    unlist(band_moments(100, 3, 2)[4:9], use.names = FALSE),
    c(94.853060282979, 8.9256125913, 5.9830582929, 3.9027033844, 7.0499885906, 993.032933),
    tolerance = 1e-9
  )
  expect_equal(
    band_moments(c(100, 1e5, 1e9), 3, 2, "perron")$rel_var, rep(0.1409016713, 3), tolerance = 1e-9
  )
  long <- band_moments(c(1e6, 2e6), 3, 2)
  expect_equal(
    diff(long$log_rel_var) / 1e6, band_asymptotics(3, 2)$variance_rate, tolerance = 1e-10
  )
  size <- band_sample_size(c(100, 1e6), 3, 2, tolerance = 0.1)
  expect_equal(c(size$draws, size$log_draws[2]), c(99304, Inf, long$log_rel_var[1] + log(100)))
  # Every draw has the same weight on a full graph and on the diagonal, so one is enough.
  even <- band_sample_size(5, c(4, 0), c(4, 0))
  expect_identical(c(even$draws, even$log_draws), c(1, 1, 0, 0))
})

test_that("both routes agree with enumeration, at the edges too", {
  skip_on_cran()
  bands <- expand.grid(s = c(0:3, 6), t = 0:3)
  for (k in seq_len(nrow(bands))) {
    s <- bands$s[k]
    t <- bands$t[k]
    genfun <- band_genfun(s, t)
    expect_equal(series(genfun, 6, y = 3), vapply(0:6, function(n) sum(3^thetas(n, s, t)), 0))
    for (n in c(0, 2, 6)) {
      theta <- thetas(n, s, t)
      expect_equal(
        with(band_theta(n, s, t), setNames(probability, theta)), c(proportions(table(theta)))
      )
      centred <- theta - mean(theta)
      found <- genfun_moments(genfun, n, 4)
      expect_equal(
        found$cumulant,
        c(mean(theta), spread(theta), mean(centred^3), mean(centred^4) - 3 * spread(theta)^2)
      )
      expect_equal(
        found$falling_moment, vapply(1:4, function(k) mean(choose(theta, k)) * factorial(k), 0)
      )
      for (method in c("uniform", "perron")) {
        chance <- matching_probability(
          band_graph(n, s, t), all_matchings(band_matrix(n, s, t)), method
        )
        log_rho <- -log(length(theta)) - chance$log_probability
        expect_equal(
          unlist(band_moments(n, s, t, method)[4:9], use.names = FALSE),
          c(
            log(length(theta)), mean(theta), spread(theta), mean(log_rho), spread(log_rho),
            mean(exp(log_rho)) - 1
          )
        )
      }
    }
  }
})

test_that("the two routes agree for all s + t <= 8", {
  bands <- subset(expand.grid(s = 0:8, t = 0:8), s + t <= 8)
  by_genfun <- mapply(
    function(s, t) genfun_moments(band_genfun(s, t), c(Inf, 40, 1e6))$cumulant, bands$s, bands$t
  )
  columns <- c("theta_mean", "theta_var")
  by_matrix <- t(cbind(
    band_asymptotics(bands$s, bands$t)[columns], band_moments(40, bands$s, bands$t)[columns],
    band_moments(1e6, bands$s, bands$t)[columns]
  ))
  expect_lt(max(abs(by_genfun - by_matrix) / (abs(by_matrix) + 1e-6)), 1e-9)
})

test_that("generating functions are in lowest terms", {
  expect_output(
    print(band_genfun(2, 2)),
    "= (1 - y z^2) / (1 - z - z^2 - y z^2 - z^3 - y z^3 - y z^4 - y^2 z^4 + y^2 z^5 + y^3 z^6)",
    fixed = TRUE, width = 200
  )
  degrees <- function(s, t) with(band_genfun(s, t, FALSE), unname(c(tapply(z, part, max)))[2:1])
  expect_identical(
    mapply(degrees, c(2, 3, 4, 5, 6), c(2, 2, 4, 5, 6)),
    rbind(c(1L, 5L, 35L, 132L, 482L), c(5L, 10L, 43L, 142L, 494L))
  )
  wide <- band_genfun(6, 6, bivariate = FALSE)
  expect_identical(
    series(wide, 19)[c(9, 14, 20)], c(30960, 116914351, 2527274267136)
  ) # OEIS A154655
  expect_output(print(wide), "degrees 482 / 494")
  expect_output(print(wide[1:2, 1:2]), "numerator")
})

test_that("partial fractions give the counts back", {
  for (band in list(c(0, 0), c(1, 1), c(2, 2), c(3, 2), c(4, 4))) {
    poles <- genfun_poles(band_genfun(band[1], band[2]))
    expect_equal(
      poles$pole[1], 1 / band_asymptotics(band[1], band[2])$lambda + 0i, tolerance = 1e-13
    )
    expect_false(is.unsorted(round(Mod(poles$pole), 10)))
    for (n in c(0, 7, 30)) {
      count <- with(poles, sum(coefficient * choose(n + power - 1, n) / pole^n))
      expect_equal(count, permanent(band_graph(n, band[1], band[2])) + 0i, tolerance = 1e-10)
    }
  }
  # 1 / ((1 - 2z) (1 - z)^2) has a double pole.
  double <- data.frame(
    part = rep(c("numerator", "denominator"), c(1, 4)), z = c(0, 0:3), y = 0,
    coefficient = c("1", "1", "-4", "5", "-2")
  )
  expect_equal(
    as.list(genfun_poles(double)),
    list(
      pole = c(0.5, 1, 1) + 0i, coefficient = c(4, -2, -1) + 0i, multiplicity = c(1, 2, 2),
      power = c(1, 1, 2)
    )
  )
  dominant <- expect_warned(genfun_poles(band_genfun(7, 5, FALSE)), "dominant")
  expect_equal(Re(dominant$coefficient / dominant$pole^200), permanent(band_graph(200, 7, 5)))
})

test_that("theta's far tails keep their precision", {
  forced <- band_theta(3000, 1, 1)
  expect_equal(
    forced$log_probability,
    lchoose(3000 - 0:1500, 0:1500) - permanent(band_graph(3000, 1), log = TRUE)
  )
  expect_draws_something(plot(forced))
  expect_draws_something(plot(band_theta(0, 1, 1)))
  expect_draws_something(plot(band_sample_size(rep(c(10, 1e5), 2), c(2, 2, 3, 3), 2)))
})

test_that("degenerate and oversized bands are handled", {
  expect_equal(unlist(band_asymptotics(0:1, 1:0)[4:9], use.names = FALSE), c(1, 1, 1, rep(0, 9)))
  expect_identical(switch_crossover(0, 3)$n4, Inf)
  expect_identical(nrow(band_moments(numeric(), 1, 1)), 0L)
  for (f in list(band_states, band_transitions, band_asymptotics, band_genfun, switch_crossover)) {
    expect_limit_error(f(13, 13), "10400600 states")
    expect_input_error(f(1.5, 1), "`s`")
  }
  expect_limit_error(band_genfun(7, 6), "1716 states.*bivariate = FALSE")
  expect_limit_error(band_moments(100, 600, 600), "e\\+58 states")
  expect_limit_error(band_theta(1e7, 3, 2), "band_moments")
  expect_input_error(band_moments(1:2, 1:3, 1), "length")
  expect_input_error(genfun_moments(band_genfun(1, 1, FALSE)), "bivariate")
  expect_input_error(genfun_poles(band_genfun(1, 1)[-2, ]), "missing")
})
