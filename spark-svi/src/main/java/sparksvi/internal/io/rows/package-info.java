/** What the formats share from rows up: parsing, checking, caching, regrouping and naming. */
@NullMarked
package sparksvi.internal.io.rows;

import org.jspecify.annotations.NullMarked;
