/** The variational autoencoder: two perceptrons, and the draws that join them. */
@Internal
@NullMarked
package sparksvi.model.vae;

import org.jspecify.annotations.NullMarked;
import sparksvi.Internal;
