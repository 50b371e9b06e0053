/** From a public question to its noise, and from the sum of the reports to a result. */
@NullMarked
package dev.antiphon.protocol.plan.internal;

import org.jspecify.annotations.NullMarked;
