plain <- function(x) unname(as.matrix(as_bigraph(x)))
a <- rbind(c(1, 1, 0, 0), c(0, 1, 1, 0), c(1, 0, 1, 1), c(1, 1, 0, 1))

saved <- function(lines, ...) utils::read.csv(text = lines, ...)
body <- apply(a, 1, paste, collapse = ",")

test_that("matrices and tables keep their entries and labels", {
  expect_identical(plain(a), a)
  expect_identical(plain(a == 1), a)
  expect_identical(plain(`storage.mode<-`(3 * a, "integer")), 3 * a)
  counts <- table(c("x", "x", "y", "y", "y"), c("u", "v", "u", "v", "v"))
  expect_identical(dimnames(as.matrix(as_bigraph(counts))), list(c("x", "y"), c("u", "v")))
  expect_identical(permanent(counts), 3)
  expect_identical(dim(as_bigraph(matrix(0, 0, 0))), c(0L, 0L))
})

test_that("bad matrices are refused, with the place", {
  expect_input_error(as_bigraph(replace(a, 7, NA)), "missing.*row 3, column 2")
  expect_input_error(as_bigraph(replace(a, 2, -1)), "negative.*row 2, column 1")
  expect_input_error(as_bigraph(replace(a, 5, Inf)), "infinite.*row 1, column 2")
  expect_input_error(count_matchings(a[, -1]), "`graph` must be square.*4 rows and 3 columns")
  expect_input_error(as_bigraph(matrix("1", 2, 2)), "text")
  expect_input_error(as_bigraph(matrix(1i, 2, 2)), "complex")
  for (x in list(NULL, 1:4, list(1), "a.csv", array(1, c(2, 2, 2)), mean)) {
    expect_input_error(as_bigraph(x), "`x` must be")
  }
  expect_input_error(as_bigraph(), "missing")
})

test_that("a matrix file is read as people save it", {
  expect_identical(plain(saved(c("a,b,c,d", body))), a)
  expect_identical(plain(saved(body, header = FALSE)), a)
  expect_identical(plain(saved(c(",a,b,c,d", paste0(1:4, ",", body)))), a)
  expect_identical(plain(saved(c("id,a,b,c,d", paste0(c(7, 3, 9, 1), ",", body)))), a)
  expect_identical(plain(saved(c("site,11,12,13,14", paste0(11:14, ",", body)))), a)
  expect_identical(plain(saved(c("a,b,c,d", gsub("0", "FALSE", gsub("1", "TRUE", body))))), a)
  expect_identical(plain(saved(c("a,b,c,d", body, ",,,", ",,,"))), a)
  expect_identical(plain(saved(paste0(c("a,b,c,d", body), ","))), a)
  expect_identical(plain(saved(c(",a,b,c,d", paste0(1:4, ",", body), ",,,,"))), a)
  expect_identical(plain(saved(c("a,b,c,d", body[1:2], " ", body[3:4]))), a)
  named <- saved(c("who,a,b,c,d", paste0(c("p", "q", "r", "s"), ",", body), ",,,,"))
  expect_identical(
    as.matrix(as_bigraph(named)), `dimnames<-`(a, list(letters[16:19], letters[1:4]))
  )
  expect_identical(plain(data.frame(m = I(a))), a)
  expect_null(dimnames(as.matrix(as_bigraph(as.data.frame(a)))))
  skip_if_not_installed("tibble")
  expect_identical(as_bigraph(tibble::as_tibble(named)), as_bigraph(named))
})

test_that("a misread file is an error that names the cause", {
  expect_input_error(as_bigraph(saved(body)), "header = FALSE")
  expect_input_error(as_bigraph(saved(c("0,1", "1,0"))), "header = FALSE")
  expect_input_error(as_bigraph(saved(c("who,a", "p,1", "total,1"))), "1 column.*\"who\"")
  expect_input_error(as_bigraph(saved(chartr(",", ";", c("a,b,c,d", body)))), "`sep`")
  expect_input_error(as_bigraph(saved(c("a;b", "0,5;1", "1;1"), sep = ";")), "\"a\".*\"0,5\".*dec")
  expect_input_error(as_bigraph(saved(c("Title,,,", "a,b,c,d", body))), "text")
  expect_input_error(as_bigraph(saved(c("a,b", "1,", "1,1"))), "missing.*row 1, column 2")
  expect_input_error(as_bigraph(saved(c("a,b", "1,", ","))), "missing")
  expect_input_error(
    as_bigraph(saved(c(",a,b", "1,1,0", "2,1,1", "3,0,1"))), "3 rows and 2 columns"
  )
  expect_input_error(as_bigraph(as.data.frame(matrix(1:6, 2))), "square")
  expect_input_error(as_bigraph(data.frame(a = factor(1:2), b = 1:2)), "factor")
  expect_input_error(as_bigraph(data.frame(a = 1:2, b = Sys.Date() + 0:1)), "Date")
  expect_input_error(as_bigraph(data.frame(a = 1:2, b = I(list(1, 2)))), "list")
  expect_input_error(as_bigraph(as.data.frame(as_bigraph(diag(3)))), "edge_graph")
})

test_that("what a table holds besides its matrix is named", {
  named <- paste0(c("who", "p", "q", "r", "s"), ",", c("a,b,c,d", body))
  bare <- c("a,b,c,d", body)
  refused <- function(lines, cause) {
    for (separator in c(",", ", ")) {
      expect_input_error(plain(saved(gsub(",", separator, lines))), cause)
    }
  }
  for (lines in list(named, bare)) {
    refused(sub(",", ",,", lines), "Column \"X\" of `x` is empty")
    refused(sub("[01]$", "", lines), "Column \"d\" of `x` is empty")
    refused(paste0(lines, ",", c("note", "", "ask", "", "")), "\"note\".*\"ask\".*remarks")
    refused(paste0(lines, ",", c("n", rowSums(a))), "Column \"n\" looks like totals")
  }
  refused(c(named, "Total,3,3,2,2"), "Row \"Total\" looks like totals")
  refused(c(named, "all,3,3,2,2"), "Row \"all\" looks like totals")
  refused(c(bare, "3,3,2,2"), "Row 5 looks like totals")
  refused(c(paste0(c("id", 1:4), ",", bare), "Total,3,3,2,2"), "totals")
  refused(paste0(bare, ",", c("who", "p", "q", "r", "s")), "\"who\".*labels, make it the first")
  refused(paste0(bare, ",", c("id", 7, 3, 9, 1)), "\"id\" looks like labels")
  refused(paste0(bare, ",", c("unit", 1:4)), "\"unit\" looks like labels")
  expect_input_error(as_bigraph(rbind(a, colSums(a))), "Row 5 looks like totals")
  both <- paste0(c(named, "all,3,3,2,2"), ",", c("all", rowSums(a), 10))
  expect_warned(as_bigraph(saved(both)), "last row and column.*totals")
  expect_warned(permanent(addmargins(table(1:2, 1:2))), "totals")
  expect_silent(as_bigraph(rbind(p = c(1, 0, 1), q = c(0, 1, 0), r = c(1, 1, 1))))
})

test_that("a space after each separator changes nothing", {
  flags <- gsub("0", "FALSE", gsub("1", "TRUE", body))
  for (cells in list(body, flags)) {
    lines <- paste0(c("who", "p", "q", "r", "s"), ",", c("a,b,c,d", cells))
    spaced <- paste0(" ", gsub(",", ", ", lines))
    expected <- as_bigraph(saved(lines))
    expect_identical(as_bigraph(saved(spaced)), expected)
    expect_identical(as_bigraph(saved(spaced, row.names = 1, stringsAsFactors = TRUE)), expected)
    expect_identical(as_bigraph(saved(c(paste0(spaced, ", "), " , , , , , "))), expected)
  }
  expect_input_error(as_bigraph(saved(c("a, b", "1, NA", "1, 1"))), "missing.*row 1, column 2")
})

test_that("every Matrix class gives its own entries", {
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(a * 1:16, sparse = TRUE)
  upper <- Matrix::triu(sparse, 1)
  upper@diag <- "U"
  triplet <- methods::new(
    "dgTMatrix",
    i = c(0L, 0L, 1L, 1L, 0L), j = c(0L, 0L, 1L, 0L, 1L), x = c(1, 2, 1, 0, 4), Dim = c(2L, 2L)
  )
  kinds <- list(
    sparse, upper, triplet, sparse != 0, methods::as(sparse, "nMatrix"),
    methods::as(sparse, "RsparseMatrix"), Matrix::forceSymmetric(sparse),
    Matrix::forceSymmetric(sparse, "L"), Matrix::Diagonal(3), Matrix::Diagonal(x = c(2, 0, 1)),
    Matrix::Matrix(a, sparse = FALSE), Matrix::pack(Matrix::Matrix(a + t(a), sparse = FALSE)),
    methods::as(c(2L, 3L, 1L), "pMatrix"), methods::as(triplet, "nMatrix")
  )
  for (x in kinds) expect_equal(plain(x), unname(1 * as.matrix(x)))
  expect_identical(summary(as_bigraph(triplet))$edges, 3)
  expect_input_error(as_bigraph(-sparse), "negative")
  expect_input_error(as_bigraph(sparse[, -1]), "square")
  sparse@i[1] <- 99L
  expect_input_error(as_bigraph(sparse), "damaged")
})

test_that("a bipartite igraph graph is read by its types", {
  skip_if_not_installed("igraph")
  ring <- igraph::make_ring(6)
  expect_identical(permanent(ring), 2)
  ring <- igraph::set_vertex_attr(ring, "type", value = rep(c(TRUE, FALSE), 3))
  ring <- igraph::set_vertex_attr(ring, "name", value = letters[1:6])
  ring <- igraph::set_edge_attr(ring, "weight", value = 1:6)
  expect_identical(permanent(ring), 1 * 3 * 5 + 2 * 4 * 6)
  expect_identical(as.matrix(as_bigraph(ring))["b", "c"], 2)
  expect_identical(permanent(igraph::make_empty_graph(0)), 1)
  bare <- igraph::make_empty_graph(2, directed = FALSE)
  expect_input_error(as_bigraph(bare), "square")
  expect_identical(permanent(igraph::set_vertex_attr(bare, "type", value = c(TRUE, FALSE))), 0)
  expect_input_error(as_bigraph(igraph::make_ring(5)), "not bipartite")
  expect_input_error(as_bigraph(igraph::make_full_bipartite_graph(2, 3)), "square")
})
