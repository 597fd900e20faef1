"""A job's input keeps the edition of the reading rules that the job ran on."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column(
        "job_inputs", sa.Column("edition", sa.BigInteger(), nullable=False, server_default="1")
    )
