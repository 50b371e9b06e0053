\name{ap_sql}
\alias{ap_sql}
\alias{as.data.frame.antiphon_table}
\title{Run a Query in SQL}
\description{Runs one \code{SELECT} on the table \code{data}, the rows of all the users, and spends \code{epsilon}.}
\usage{
ap_sql(hub, query, epsilon, delta = NULL, ...)

\method{as.data.frame}{antiphon_table}(x, row.names = NULL, optional = FALSE, ..., intervals = TRUE)
}
\arguments{
\item{hub}{What \code{\link{ap_connect}} returns.}
\item{query}{One string of SQL.}
\item{epsilon}{What the query spends. More gives less noise.}
\item{delta}{With a delta, such as \code{1e-6}, the noise is Gaussian.}
\item{...}{The options below, by name.}
\item{x}{A result.}
\item{row.names, optional}{As in \code{\link{as.data.frame}}. Columns always keep the query's names.}
\item{intervals}{Whether \code{NAME_low} and \code{NAME_high}, a 95\% interval, follow each column of estimates.}
}
\section{Options}{
\describe{
\item{\code{bounds}, \code{keys}}{Public ranges and groups, in place of those that the users declare:
  \code{list(age = c(0, 100))} and \code{list(sex = c("F", "M"))}.}
\item{\code{person}, \code{max_rows}}{The column that identifies a person, and the most rows kept of each.}
\item{\code{quantile_bins}}{16, 256, 4096 or 65536.}
\item{\code{only}}{The names of the users to ask.}
\item{\code{collusion}, \code{security}}{The collusion bound, and \code{"passive"} or \code{"active"}.}
\item{\code{min_users}, \code{wait_for}}{The fewest participants, and how many must be present to start.}
\item{\code{purpose}}{Why it is asked, for the users' owners.}
\item{\code{id}}{The round's name, by default a new one. The same id and query give the same release for nothing.}
\item{\code{max_charges}}{How many times in all an active round may be charged; 1 by default.}
\item{\code{timeout}}{For so many seconds, 120 by default, it asks again under the same id while the server is
  away, a gateway answers 502, 503 or 504, or the round waits for people. A round may take longer, as long as
  the server shows life.}
}
}
\value{
A release: a list with \code{id}, \code{query}, \code{epsilon}, \code{delta}, \code{participants},
\code{absent}, \code{refusals}, \code{notes}, \code{guarantee}, and the server's whole answer in \code{raw}.
}
\seealso{\link{antiphon-package} for errors and warnings.}
\examples{
\dontrun{
hub <- ap_connect("https://hub.example.org:7500")
as.data.frame(ap_sql(hub, "SELECT sex, AVG(age) AS age FROM data GROUP BY sex", epsilon = 1))
}
}
