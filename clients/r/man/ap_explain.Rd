\name{ap_explain}
\alias{ap_explain}
\title{See a Query's Errors Beforehand}
\description{Gives the errors that a query would have, warns of the users that it would lack, and spends nothing.}
\usage{
ap_explain(hub, query, epsilon, delta = NULL, family = stats::gaussian, subset = NULL,
           where = NULL, pieces = NULL, times = NULL, curves = !is.null(times), ...)
}
\arguments{
\item{hub, epsilon, delta}{As in \code{\link{ap_sql}}.}
\item{query}{A string of SQL, or a formula.}
\item{family, subset, where, pieces, times}{For a formula, as in \code{\link{ap_glm}} and \code{\link{ap_survfit}}.}
\item{curves}{Whether a formula with \code{Surv} asks for curves, and not for hazards.}
\item{...}{The options of \code{\link{ap_sql}} from \code{bounds} to \code{security}; and \code{group_rows}, the
  number of rows for which the error of a mean or a fit is given, 1,000 by default.}
}
\value{
A list with \code{expected_errors}, a data frame of root mean square errors. With a delta it also has the
\code{pure_errors} of the same query with none, which kind has \code{less_error}, and the \code{queries_left} that
the users could pay for.
}
\examples{
\dontrun{
ap_explain(hub, "SELECT sex, AVG(age) FROM data GROUP BY sex", epsilon = 1, group_rows = 150)
}
}
