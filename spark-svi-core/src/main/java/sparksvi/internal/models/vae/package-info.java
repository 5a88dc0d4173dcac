/** The variational autoencoder. */
@NullMarked
package sparksvi.internal.models.vae;

import org.jspecify.annotations.NullMarked;
