from allauth.account import views as allauth
from django.urls import path

from parties.models import Invitation
from parties.views import account, joining, organisation

urlpatterns = [
    # Only these of allauth's pages: accounts come from invitations, not from signing up.
    path("sign-in/", allauth.login, name="account_login"),
    path("sign-out/", allauth.logout, name="account_logout"),
    path("account/inactive/", allauth.account_inactive, name="account_inactive"),
    path("account/password/", allauth.password_change, name="account_change_password"),
    path("account/", account.account, name="account"),
    path("account/tokens/<uuid:pk>/revoke/", account.revoke_token, name="revoke_token"),
    path("join/<slug:secret>/", joining.invitation, name="invitation"),
    path("organisations/new/", joining.found_organisation, name="found_organisation"),
    path("organisations/<uuid:pk>/switch/", organisation.switch_organisation, name="switch"),
    path("settings/", organisation.organisation_settings, name="settings"),
    path("people/", organisation.people, name="people"),
    path(
        "people/invite/",
        organisation.invite,
        {"purpose": Invitation.Purpose.COLLEAGUE},
        name="invite_colleague",
    ),
    path("people/<uuid:pk>/role/", organisation.change_role, name="change_role"),
    path("partners/", organisation.partners, name="partners"),
    path(
        "partners/invite/",
        organisation.invite,
        {"purpose": Invitation.Purpose.SUPPLIER},
        name="invite_supplier",
    ),
    path("invitations/<uuid:pk>/revoke/", organisation.revoke_invitation, name="revoke_invitation"),
]
