/**
 * Trusted: from a user's rows to bounded totals, with the same work for every table. Nothing here
 * branches on a cell or allocates for one, once the rows are loaded.
 */
@NullMarked
package dev.antiphon.protocol.totals.internal;

import org.jspecify.annotations.NullMarked;
