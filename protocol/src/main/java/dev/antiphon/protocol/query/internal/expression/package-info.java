/**
 * Expressions: their types, bounds and keys, their values on public inputs, and their instructions
 * for rows. Privacy rests on none of it.
 */
@NullMarked
package dev.antiphon.protocol.query.internal.expression;

import org.jspecify.annotations.NullMarked;
