/** JSON Lines, tagged references, which are read as its objects, and the JSON form of BIOM. */
@NullMarked
package sparksvi.internal.io.json;

import org.jspecify.annotations.NullMarked;
