/** From a public question to its noise, and from the sum of the reports to a result. */
@NullMarked
package dev.antiphon.protocol.internal.plan;

import org.jspecify.annotations.NullMarked;
