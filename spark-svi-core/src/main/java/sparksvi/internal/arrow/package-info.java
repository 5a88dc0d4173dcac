/** The symmetric matrices of models with groups, and their algebra in time linear in the groups. */
@NullMarked
package sparksvi.internal.arrow;

import org.jspecify.annotations.NullMarked;
