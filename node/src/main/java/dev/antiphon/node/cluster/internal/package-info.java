/** Pinned TLS, and the Pekko Cluster that carries packets between parties. Not public API. */
@NullMarked
package dev.antiphon.node.cluster.internal;

import org.jspecify.annotations.NullMarked;
