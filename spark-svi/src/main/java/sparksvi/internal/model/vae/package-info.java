/** The variational autoencoder. */
@NullMarked
package sparksvi.internal.model.vae;

import org.jspecify.annotations.NullMarked;
