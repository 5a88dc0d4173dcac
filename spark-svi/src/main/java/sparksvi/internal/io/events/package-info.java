/** Inputs that spell out their columns in each row: long tables, baskets and word:count lines. */
@NullMarked
package sparksvi.internal.io.events;

import org.jspecify.annotations.NullMarked;
