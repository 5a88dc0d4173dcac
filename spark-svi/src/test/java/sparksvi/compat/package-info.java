/**
 * Holds today's code to what was released. {@code .ci/compat} compiles all but the JUnit tests
 * against a release's jar, so these classes may use only the released API and {@code Main}.
 */
@NullMarked
package sparksvi.compat;

import org.jspecify.annotations.NullMarked;
