/** What is asked, how rows add up to it, and what comes back. */
@NullMarked
package dev.antiphon.protocol.query;

import org.jspecify.annotations.NullMarked;
