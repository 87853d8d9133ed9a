# Text where numbers belong. It is never converted: the error shows the first cell that stopped R
# from reading numbers, and says what to do about cells of that kind.

# `also` is a further way out, which depends on the argument.
stop_text <- function(x, what, also = NULL) {
  cells <- trimws(as_utf8(as.character(x)))
  filled <- !is.na(cells) & nzchar(cells)
  bad <- which(filled & is.na(suppressWarnings(as.numeric(cells))))
  shown <- c(bad, which(filled))[1]
  quoted_name <- length(bad) > 0 && identical(unique(cells), make.names(cells[1]))
  if (quoted_name) also <- c(also, "If it is the name of a column, leave out the quotes.")
  stop_input(
    what, " holds ", if (is.factor(x)) "a factor" else "text", ", not numbers",
    if (!is.na(shown)) paste0(": row ", (shown - 1) %% NROW(x) + 1, " is ", quoted(cells[shown])),
    ". ", paste(c(text_advice(cells[bad]), also), collapse = " ")
  )
}

# `cells` are those that are no numbers to R.
text_advice <- function(cells) {
  thousands <- grepl("^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]*)?$", cells)
  decimal <- grepl("^[-+]?[0-9]*,[0-9]+$", cells)
  drop_commas <- "remove them with as.numeric(gsub(\",\", \"\", x))."
  if (length(cells) == 0) {
    "Convert it with as.numeric(as.character())."
  } else if (decimal[1] && any(decimal & !thousands)) {
    "For decimal commas, read the file with `dec = \",\"`."
  } else if (thousands[1] && any(thousands & !decimal)) {
    paste("Its commas separate thousands:", drop_commas)
  } else if (thousands[1]) {
    paste(
      "If its commas separate thousands,", drop_commas,
      "If they are decimal commas, read the file with read.csv2()."
    )
  } else if (all(grepl("^[0-9]{1,4}([-/.])[0-9]{1,2}\\1[0-9]{1,4}", cells))) {
    "If these are dates, convert them with as.Date() and their `format`."
  } else {
    "Correct that cell, or read the file with the right `sep`, `header` and `skip`."
  }
}
