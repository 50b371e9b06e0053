/** The typed expression trees that a node evaluates in place of SQL text. */
@NullMarked
package dev.antiphon.protocol.query.expression;

import org.jspecify.annotations.NullMarked;
