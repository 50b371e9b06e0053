/** What a query would cost and how accurate it would be, before any data is read. */
@NullMarked
package dev.antiphon.protocol.plan;

import org.jspecify.annotations.NullMarked;
