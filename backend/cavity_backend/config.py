"""The server's settings, read from CAVITY_* environment variables."""

from functools import cache

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from cavity.core.errors import InputError

GB = 2**30


class Config(BaseSettings):
    """Each is described in docs/server.md."""

    model_config = SettingsConfigDict(env_prefix="CAVITY_", env_ignore_empty=True)

    database_url: str = ""
    broker_url: str = ""
    public_url: str = ""
    upload_gb: float = Field(1, gt=0)
    user_storage_gb: float = Field(20, gt=0)
    user_queued_jobs: int = Field(1000, ge=1)
    job_seconds: float = Field(6 * 3600, gt=0)
    job_memory_gb: float = Field(8, gt=0)
    job_attempts: int = Field(5, ge=1)
    waiting_requests: int = Field(2000, ge=2)
    lease_seconds: float = Field(25, ge=2)


@cache
def config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"CAVITY_{str(fault['loc'][0]).upper()}: {fault['msg']}.") from None
