"""Wires the service that turns bulletins into the public site, BMKG's feeds and WRS."""

from functools import partial

from kentongan_channel_web import public, wrs
from kentongan_channel_web.displays import Register
from kentongan_channel_web.pages import ASSETS
from kentongan_channel_web.place_files import PLACE_FILES
from kentongan_channel_web.publisher import Publisher
from kentongan_channel_web.settings import Settings
from kentongan_channel_web.site_cache import SiteCache
from kentongan_channel_web.site_pictures import SitePictures
from kentongan_channel_web.streams import Streams
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.messages import Topic
from kentongan_maps.pictures import warm
from kentongan_publishing.picture_cache import PictureCache
from kentongan_publishing.prebuilt import Prebuilt, Shortcut
from kentongan_publishing.single_flight import SingleFlight
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> None:
    cache, register = SiteCache(runtime), Register(runtime)
    publisher = Publisher(runtime, cache, register)
    pictures = SitePictures(cache, PictureCache(runtime.phrases), runtime.site.agency)
    assets: SingleFlight[Prebuilt] = SingleFlight(len(ASSETS) + len(PLACE_FILES))

    runtime.consume(Topic.BULLETINS, Bulletin, publisher.take, passes_canary=True)
    runtime.every(3600, partial(publisher.forget, settings.keep_days))
    runtime.spawn(warm)

    runtime.serve_to_the_public(public.routes(cache, pictures, assets))
    runtime.serve_to_the_public(
        wrs.routes(cache, pictures, publisher, register, Streams(runtime, cache, register), settings.most_streams)
    )
    for app in (runtime.host.app, runtime.host.public_app):
        app.add_middleware(Shortcut, lambda path: cache.ready(path) or pictures.ready(path) or assets.ready(path))
