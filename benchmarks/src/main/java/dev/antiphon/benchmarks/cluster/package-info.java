/** Benchmarks of a federation of separate processes, over TLS on loopback. */
@NullMarked
package dev.antiphon.benchmarks.cluster;

import org.jspecify.annotations.NullMarked;
