/** What follows from an expression alone, and its value on a row. */
@NullMarked
package dev.antiphon.protocol.query.internal.expression;

import org.jspecify.annotations.NullMarked;
