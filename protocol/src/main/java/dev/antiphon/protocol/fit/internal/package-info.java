/**
 * The server's side of fitting a model. It sees only noisy totals, so privacy rests on none of it.
 */
@NullMarked
package dev.antiphon.protocol.fit.internal;

import org.jspecify.annotations.NullMarked;
