/** The result of an owner's query of a database. */
@NullMarked
package dev.antiphon.node.input.internal.jdbc;

import org.jspecify.annotations.NullMarked;
