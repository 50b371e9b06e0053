/** What both sides work out from a proposal: the roles, the plan and the reports' seals. */
@NullMarked
package dev.antiphon.protocol.round.internal.terms;

import org.jspecify.annotations.NullMarked;
