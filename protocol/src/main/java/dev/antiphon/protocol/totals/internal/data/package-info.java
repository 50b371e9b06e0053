/** Trusted: from the public forms of a user's rows to stored columns, and to a program's totals. */
@NullMarked
package dev.antiphon.protocol.totals.internal.data;

import org.jspecify.annotations.NullMarked;
