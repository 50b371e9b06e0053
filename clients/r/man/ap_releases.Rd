\name{ap_releases}
\alias{ap_releases}
\alias{ap_release}
\title{Past Releases}
\description{Lists everybody's releases, newest first, or fetches one. Neither spends anything.}
\usage{
ap_releases(hub, n = Inf)

ap_release(hub, id)
}
\arguments{
\item{hub}{What \code{\link{ap_connect}} returns.}
\item{n}{The most to list.}
\item{id}{A release's id.}
}
\value{
A data frame of \code{id}, \code{time}, \code{analyst}, \code{query}, \code{epsilon} and \code{delta}; or the
table, fit or curves of that id. Such a fit has the server's names and cannot \code{predict}: for that, repeat the
first call with its \code{id}.
}
\examples{
\dontrun{
ap_release(hub, ap_releases(hub, 1)$id)
}
}
