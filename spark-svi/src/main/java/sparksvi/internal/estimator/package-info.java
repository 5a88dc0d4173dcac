/** The gradient estimators over tiles of floats, as ways to draw standard gammas and normals. */
@NullMarked
package sparksvi.internal.estimator;

import org.jspecify.annotations.NullMarked;
