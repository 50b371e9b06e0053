/**
 * What every module shares. It is the only internal package of protocol that the others may use.
 */
@NullMarked
package dev.antiphon.common.internal;

import org.jspecify.annotations.NullMarked;
