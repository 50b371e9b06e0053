/**
 * Blocks of integer totals: how rows add up to each, how far a neighbour moves it, and how it is
 * read back.
 */
@NullMarked
package dev.antiphon.protocol.query.internal.part;

import org.jspecify.annotations.NullMarked;
