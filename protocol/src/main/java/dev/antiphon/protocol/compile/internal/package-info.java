/**
 * From every statistic to a program, and to the reader of its totals. A mistake here gives a wrong
 * answer, and never a leak: a program works out its own sensitivity.
 */
@NullMarked
package dev.antiphon.protocol.compile.internal;

import org.jspecify.annotations.NullMarked;
