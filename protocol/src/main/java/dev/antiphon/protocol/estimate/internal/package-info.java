/**
 * From noisy totals to estimates, intervals and words, and the errors to expect. All of it is
 * post-processing, on which privacy does not rest.
 */
@NullMarked
package dev.antiphon.protocol.estimate.internal;

import org.jspecify.annotations.NullMarked;
