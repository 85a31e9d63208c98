package dev.weft.app.node;

import dev.weft.stream.control.ModelRegistry;
import dev.weft.stream.control.ModelTransfer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.BooleanSupplier;

/** Sends the model that this node serves to the others, unless Kafka has it. Any thread may call. */
final class ModelShipper {
    private final ModelRegistry registry;
    private final ModelTransfer transfer;
    private final ModelFileCache files;
    private final ActiveModel serving;
    private final BooleanSupplier hasPeers;

    ModelShipper(
            ModelRegistry registry,
            ModelTransfer transfer,
            ModelFileCache files,
            ActiveModel serving,
            BooleanSupplier hasPeers) {
        this.registry = registry;
        this.transfer = transfer;
        this.files = files;
        this.serving = serving;
        this.hasPeers = hasPeers;
    }

    boolean hasPeers() {
        return hasPeers.getAsBoolean();
    }

    /** Returns once it is shipped. A node that is alone ships nothing: a model can be hundreds of megabytes. */
    synchronized void shipActive() {
        ActiveModel.Loaded active = serving.active().orElse(null);
        if (active == null
                || !hasPeers()
                || transfer.hasShipped(active.announcement())
                || !registry.mayServe(active.announcement())) {
            return;
        }
        try {
            transfer.ship(active.announcement(), files.contentOf(active.announcement(), active.model()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
