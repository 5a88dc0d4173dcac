/**
 * The tables that declare each setting once, for the stages' Params, the flags and saved models.
 */
@NullMarked
package sparksvi.internal.settings;

import org.jspecify.annotations.NullMarked;
