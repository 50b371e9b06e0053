\name{ap_connect}
\alias{ap_connect}
\title{Connect to a Server}
\description{Keeps a server's address and an analyst's token. It makes no call yet.}
\usage{
ap_connect(url, token = Sys.getenv("ANTIPHON_TOKEN"), ca = Sys.getenv("ANTIPHON_CA"))
}
\arguments{
\item{url}{The address of the server's HTTP API. No redirect is followed.}
\item{token}{The analyst's token. Set it in \file{~/.Renviron} to keep it out of scripts.}
\item{ca}{A PEM file of the certificates to trust in place of the system's.}
}
\value{
The first argument of the other functions. It never prints its token, and no result holds one. A saved workspace
that has this object does hold the token.
}
\examples{
ap_connect("https://hub.example.org:7500", "a-token")
}
