package sparksvi.internal.store.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@link SavedFiles#COLUMNS}.
 *
 * @param tokens with {@code language}, how text was split. Both are absent from format 1.
 * @param formerNames those that a vocabulary replaced. They are absent before format 3, as is
 *     {@code idsFromZero}.
 */
public record SavedColumns(
    int size,
    List<String> names,
    int imageHeight,
    int imageWidth,
    @Nullable String tokens,
    @Nullable String language,
    @Nullable List<String> formerNames,
    boolean idsFromZero) {}
