/**
 * The saved format, which docs/saving.md describes. These classes exist only to be it, and depend
 * on no others, so that nothing else can change it by accident. JSON takes their components' names.
 */
@NullMarked
package sparksvi.internal.store.format;

import org.jspecify.annotations.NullMarked;
