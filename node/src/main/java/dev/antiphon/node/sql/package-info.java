/** Queries in SQL, and their way to the typed expression trees that the users evaluate. */
@NullMarked
package dev.antiphon.node.sql;

import org.jspecify.annotations.NullMarked;
