/** Step rules for stochastic gradient ascent. */
@NullMarked
package sparksvi.optim;

import org.jspecify.annotations.NullMarked;
