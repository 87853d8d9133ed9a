# Planar graphs, made without the package.

# From one square, each step puts a path across a face, or hangs a square on an edge. The faces are
# kept as cycles of vertices, whose colours alternate.
random_planar <- function(steps) {
  faces <- list(1:4, 4:1)
  is_row <- c(TRUE, FALSE, TRUE, FALSE)
  ends <- cbind(1:4, c(2:4, 1))
  for (step in seq_len(steps)) {
    k <- sample.int(length(faces), 1, prob = lengths(faces)^2)
    face <- faces[[k]]
    at <- sort(sample(length(face), 2))
    pair <- face[at]
    linked <- any(ends[, 1] %in% pair & ends[, 2] %in% pair)
    inner <- if (diff(at) %% 2 == 0) 1 else if (linked) 2 else sample(c(0, 0, 0, 2), 1)
    new <- length(is_row) + seq_len(inner)
    is_row[new] <- xor(is_row[pair[1]], seq_len(inner) %% 2 == 1)
    ends <- rbind(ends, cbind(c(pair[1], new), c(new, pair[2])))
    faces[[k]] <- c(face[at[1]:at[2]], rev(new))
    faces <- c(faces, list(c(face[at[2]:length(face)], face[1:at[1]], new)))
  }
  a <- matrix(0, length(is_row), length(is_row))
  a[rbind(ends, ends[, 2:1])] <- 1
  largest_block(a[is_row, !is_row, drop = FALSE])
}

# Of the rows and columns of a largest matching; shuffled.
largest_block <- function(a) {
  owner <- integer(ncol(a))
  place <- function(i) {
    for (j in which(a[i, ] != 0)) {
      if (seen[j]) next
      seen[j] <<- TRUE
      if (owner[j] == 0 || place(owner[j])) {
        owner[j] <<- i
        return(TRUE)
      }
    }
    FALSE
  }
  for (i in seq_len(nrow(a))) {
    seen <- logical(ncol(a))
    place(i)
  }
  a <- a[owner[owner > 0], owner > 0, drop = FALSE]
  reach <- a
  for (k in seq_len(log2(nrow(a)) + 1)) reach <- sign(reach %*% reach)
  mutual <- reach & t(reach)
  kept <- mutual[which.max(rowSums(mutual)), ]
  shuffle(a[kept, kept, drop = FALSE])
}

# A board with holes, and with some walls between its cells.
random_region <- function(height, width) {
  cells <- which(matrix(runif(height * width) > 0.08, height), arr.ind = TRUE)
  even <- rowSums(cells) %% 2 == 0
  a <- 1 * (unname(as.matrix(dist(cells)))[even, !even, drop = FALSE] == 1)
  largest_block(a * (runif(length(a)) > 0.08))
}

aztec_mask <- function(m) outer(abs(1:(2 * m) - m - 0.5), abs(1:(2 * m) - m - 0.5), "+") <= m

# Its matchings are the tilings of a hexagon by lozenges.
hexagon_graph <- function(a, b, c) {
  p <- as.matrix(expand.grid(1:(b + c), 1:(a + c), 1:(a + b)))
  level <- rowSums(p) - a - b - c
  key <- drop(p %*% 1000^(0:2))
  to <- outer(key[level == 1], 1000^(0:2), function(from, step) match(from + step, key[level == 2]))
  edge_graph(row(to)[!is.na(to)], to[!is.na(to)])
}
