/**
 * From a statistic to its parts, from rows to their totals, and from the noisy totals to an answer.
 */
@NullMarked
package dev.antiphon.protocol.query.internal.pipeline;

import org.jspecify.annotations.NullMarked;
