/** A user's rows in arrays. */
@NullMarked
package dev.antiphon.protocol.query.internal.data;

import org.jspecify.annotations.NullMarked;
