/** The end-to-end benchmarks, each in a JVM of its own. */
@NullMarked
package dev.antiphon.benchmarks;

import org.jspecify.annotations.NullMarked;
