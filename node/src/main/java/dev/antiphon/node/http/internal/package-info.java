/** The HTTP API's server side and its JSON. Not public API. */
@NullMarked
package dev.antiphon.node.http.internal;

import org.jspecify.annotations.NullMarked;
