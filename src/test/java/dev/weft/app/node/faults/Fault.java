package dev.weft.app.node.faults;

/** What {@link FaultInjector} can do to a deployment. */
enum Fault {
    KILL_NODE,
    KILL_TRAINER_TRAINING,
    KILL_TRAINER_PUBLISHING,
    PAUSE_TRAINER,
    LEAVE_AND_JOIN,
    WIPE_DISK,
    DAMAGE_MODELS,
    BLOCK_MODEL_FOLDER,
    FULL_DISK,
    KILL_BROKER,
    CUT_LINK,
    SLOW_LINK,
    LOSE_BROKER;

    /** Only the lone broker has a listener behind a {@link LinkProxy}, and only a cluster can lose one and go on. */
    boolean suits(int brokers) {
        return switch (this) {
            case KILL_BROKER, CUT_LINK, SLOW_LINK -> brokers == 1;
            case LOSE_BROKER -> brokers > 1;
            default -> true;
        };
    }
}
