/** The checks and the arithmetic that the parts of a query share. */
@NullMarked
package dev.antiphon.protocol.query.internal;

import org.jspecify.annotations.NullMarked;
