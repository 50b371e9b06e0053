/** What an analyst or an operator exchanges with a running party, and a client that does it. */
@NullMarked
package dev.antiphon.node.http;

import org.jspecify.annotations.NullMarked;
