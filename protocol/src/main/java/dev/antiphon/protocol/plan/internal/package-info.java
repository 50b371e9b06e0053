/** The server's choices among private plans. A user certifies whatever is chosen. */
@NullMarked
package dev.antiphon.protocol.plan.internal;

import org.jspecify.annotations.NullMarked;
