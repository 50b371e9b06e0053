/**
 * Authenticated bits and AND triples among parties of which all but one may cheat. The argument is
 * in docs/active-cryptography.md.
 */
@NullMarked
package dev.antiphon.protocol.mpc.internal.active;

import org.jspecify.annotations.NullMarked;
