/** Results as CSV, JSON, a page of charts and a table. */
@NullMarked
package dev.antiphon.simulator.internal.report;

import org.jspecify.annotations.NullMarked;
