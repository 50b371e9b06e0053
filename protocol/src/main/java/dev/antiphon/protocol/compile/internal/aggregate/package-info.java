/** The aggregates of SQL, each a function of the noisy totals of some parts. */
@NullMarked
package dev.antiphon.protocol.compile.internal.aggregate;

import org.jspecify.annotations.NullMarked;
