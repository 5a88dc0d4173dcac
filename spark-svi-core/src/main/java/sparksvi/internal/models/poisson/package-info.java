/**
 * Poisson factorization: the products of its likelihood, and closed-form sweeps that find its
 * factors.
 */
@NullMarked
package sparksvi.internal.models.poisson;

import org.jspecify.annotations.NullMarked;
